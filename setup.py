"""Compile the Cython modules.

With TREECONV_SANITIZE=1 they are built with bounds checks and AddressSanitizer.
TREECONV_PREBUILT=1 skips them, for an editable install after `build_ext --inplace`.
"""

import os
import sys
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

SANITIZE = os.environ.get("TREECONV_SANITIZE") == "1"
JOBS = os.cpu_count() or 1

os.environ.setdefault("MACOSX_DEPLOYMENT_TARGET", "11.0")  # older ones cannot allocate aligned

if sys.platform == "win32":
    compile_flags, link_flags = ["/O2", "/std:c++17"], []
elif SANITIZE:
    link_flags = ["-fsanitize=address"]
    compile_flags = ["-O0", "-g1", "-std=c++17", "-D_GLIBCXX_ASSERTIONS", *link_flags]
    compile_flags += ["-DTREECONV_EXACT_READS"]
else:
    compile_flags = ["-O2", "-g0", "-std=c++17", "-fno-math-errno", "-Wno-sign-compare"]
    compile_flags += ["-fvisibility=hidden", "-finline-functions"]  # direct and inlined calls
    compile_flags += ["-Wno-psabi", "-Wno-unused-function"]
    link_flags = []

# glob follows the links treeconv/parsers and treeconv/eval, which give the modules their names.
sources = sorted(path.replace(os.sep, "/") for path in glob("treeconv/**/*.pyx", recursive=True))
extensions = [
    Extension(
        source.removesuffix(".pyx").replace("/", "."),
        [source],
        language="c++",
        include_dirs=["."],
        depends=["treeconv/trees/bytes.h"] + ["treeconv/parsers/core/simd.h"] * ("pars" in source),
        extra_compile_args=compile_flags,
        extra_link_args=link_flags,
    )
    for source in sources
]

if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            [] if os.environ.get("TREECONV_PREBUILT") == "1" else extensions,
            build_dir="build/sanitize" if SANITIZE else "build/cython",
            nthreads=JOBS if sys.platform == "linux" else 0,
            compiler_directives={
                "language_level": 3,
                "annotation_typing": False,
                "auto_pickle": False,
                "boundscheck": SANITIZE,
                "cdivision": True,
            },
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
