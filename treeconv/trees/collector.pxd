"""Pause the garbage collector while compiled code walks a sentence that users can reach.

Compiled code keeps the GIL until it runs Python code. Allocating a container can start a
collection, whose finalizers are Python code. Another thread could then edit the sentence, and so
free the memory that is being walked.
"""

cdef extern from "Python.h":
    int PyGC_Disable()
    int PyGC_Enable()


cdef inline bint pause_collector() noexcept:
    """Return whether the collector was running, for `resume_collector`."""
    return PyGC_Disable()


cdef inline void resume_collector(bint was_running) noexcept:
    if was_running:
        PyGC_Enable()
