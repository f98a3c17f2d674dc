"""Compile the Cython modules.

With TREECONV_SANITIZE=1 they are built with bounds checks and AddressSanitizer.
TREECONV_PREBUILT=1 skips them, for an editable install after `build_ext --inplace`.

There are over a hundred small modules, so most of the time would go into what every one of them
repeats. Three things avoid that: Cython's support code is compiled once, into a shared module;
the headers of Python and C++ are precompiled; and code that runs only at import is not optimized.
"""

import gc
import os
import shutil
import sys
from glob import glob
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

SANITIZE = os.environ.get("TREECONV_SANITIZE") == "1"
JOBS = os.cpu_count() or 1
BUILD_DIR = "build/sanitize" if SANITIZE else "build/cython"
SHARED_MODULE = "treeconv._cython_runtime"
COMMON_HEADER = "treeconv/common.h"
# These spend their time in calls to Python, or run seldom, so they are only lightly optimized.
COLD_MODULES = (
    *("trees/nodes", "trees/packing", "heads/survey", "brackets/read_back"),
    *("binarization/record", "core/layout", "core/memory", "systems/stepper"),
    *("training/network_probe", "restoring/site_features"),
)

os.environ.setdefault("MACOSX_DEPLOYMENT_TARGET", "11.0")  # older ones cannot allocate aligned

if sys.platform == "win32":
    compile_flags, link_flags = ["/O2", "/std:c++17"], []
elif SANITIZE:
    link_flags = ["-fsanitize=address"]
    compile_flags = ["-O0", "-g1", "-std=c++17", "-D_GLIBCXX_ASSERTIONS", *link_flags]
    compile_flags += ["-DTREECONV_EXACT_READS"]
else:
    compile_flags = ["-O2", "-g0", "-std=c++17", "-fno-math-errno", "-pipe"]
    compile_flags += ["-fvisibility=hidden", "-finline-functions"]  # direct and inlined calls
    compile_flags += ["-Wno-all", "-Wno-sign-compare", "-Wno-psabi"]  # the code is generated
    # These shortcuts into CPython make much code, and the hot loops use no Python objects.
    shortcuts = ["FAST_THREAD_STATE", "UNPACK_METHODS", "USE_DICT_VERSIONS"]
    shortcuts += ["USE_PYLIST_INTERNALS", "USE_PYLONG_INTERNALS", "USE_UNICODE_INTERNALS"]
    compile_flags += [f"-DCYTHON_{name}=0" for name in shortcuts]
    link_flags = []


def extension(source: str) -> Extension:
    """Describe the extension module that is compiled from one .pyx file."""
    headers = [COMMON_HEADER, "treeconv/trees/bytes.h"]
    if "/parsers/" in source:
        headers.append("treeconv/parsers/core/simd.h")
    flags = list(compile_flags)
    if "-O2" in flags and source.removesuffix(".pyx").endswith(COLD_MODULES):
        flags.append("-Og")
    return Extension(
        source.removesuffix(".pyx").replace("/", "."),
        [source],
        language="c++",
        include_dirs=["."],
        depends=headers,
        extra_compile_args=flags,
        extra_link_args=link_flags,
    )


class BuildWithPrecompiledHeader(build_ext):
    """Compile the common headers once, where the compiler is GCC, and the largest modules first."""

    def build_extensions(self) -> None:
        if self.extensions and (header := self.precompile_header()):
            for module in self.extensions:
                if module.language == "c++":
                    module.extra_compile_args += ["-include", header]
        self.extensions.sort(key=lambda module: -os.path.getsize(module.sources[0]))
        super().build_extensions()

    def precompile_header(self) -> str | None:
        """Return the path of the precompiled header, or None if this compiler cannot make it."""
        compilers = os.environ.get("CC", "") + os.environ.get("CXX", "")
        if sys.platform != "linux" or "clang" in compilers:
            return None
        header = Path(self.build_temp, "common.h")
        source = header.with_suffix(".cpp")  # setuptools compiles only files with such a name
        precompiled = Path(f"{header}.gch")
        newest_input = max(map(os.path.getmtime, (COMMON_HEADER, __file__)))
        if precompiled.exists() and precompiled.stat().st_mtime > newest_input:
            return str(header)
        header.parent.mkdir(parents=True, exist_ok=True)
        for copy in header, source:
            shutil.copy(COMMON_HEADER, copy)
        try:
            (compiled,) = self.compiler.compile(
                [str(source)],
                output_dir=self.build_temp,
                extra_preargs=["-x", "c++-header"],
                extra_postargs=compile_flags,
            )
        except CompileError:
            return None
        os.replace(compiled, precompiled)
        return str(header)


def extension_modules() -> list[Extension]:
    """Run Cython on the modules that have changed, and return all extension modules."""
    if os.environ.get("TREECONV_PREBUILT") == "1":
        return []
    # glob follows the links treeconv/parsers and treeconv/eval, which give the modules their names.
    sources = [path.replace(os.sep, "/") for path in glob("treeconv/**/*.pyx", recursive=True)]
    modules = [*map(extension, sorted(sources))]
    if {"egg_info", "dist_info", "sdist"}.intersection(sys.argv):  # pip asks twice before it builds
        return modules
    from Cython.Build import cythonize

    shared = Extension(
        SHARED_MODULE,
        [f"{BUILD_DIR}/_cython_runtime.c"],
        extra_compile_args=[flag for flag in compile_flags if "c++" not in flag],
        extra_link_args=link_flags,
    )
    os.makedirs(BUILD_DIR, exist_ok=True)
    gc.set_threshold(1_000_000, 50, 100)  # Cython's syntax trees hold little garbage.
    return cythonize(
        [*modules, shared],
        build_dir=BUILD_DIR,
        nthreads=JOBS if sys.platform == "linux" else 0,
        shared_utility_qualified_name=SHARED_MODULE,
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "auto_pickle": False,
            "boundscheck": SANITIZE,
            "cdivision": True,
            "emit_code_comments": SANITIZE,
            "optimize.unpack_method_calls": False,
        },
    )


if __name__ == "__main__":
    setup(
        ext_modules=extension_modules(),
        cmdclass={"build_ext": BuildWithPrecompiledHeader},
        options={"build_ext": {"parallel": JOBS}},
    )
