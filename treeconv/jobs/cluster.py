"""Run a job's files on a Dask cluster whose workers see the same file system."""

import glob
import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

from treeconv.errors import TreeconvError
from treeconv.jobs.many_files import plan, run_one
from treeconv.jobs.rewriting import Convert
from treeconv.notes import Notes, Progress

try:
    import distributed
except ImportError:
    raise TreeconvError("--scheduler needs Dask: install treeconv's extra 'cluster'") from None

_CONNECT_SECONDS = 10


class _JobHolder(distributed.WorkerPlugin):
    """Brings the job, and so the model, once to each worker, also to one that joins later."""

    def __init__(self, job: Convert) -> None:
        self.job = job


def _work(holder: str, file: str, format: str, output: str) -> Notes | TreeconvError:
    plugin = distributed.get_worker().plugins[holder]
    assert isinstance(plugin, _JobHolder)
    notes = Notes()
    try:
        run_one(plugin.job, file, format, output, notes)
    except TreeconvError as error:
        return error
    return notes


def _is_finished(output: str, sources: list[str]) -> bool:
    """Outputs appear only when complete, so one that is newer than its sources is finished."""
    if not os.path.exists(output) or any(os.path.samefile(output, path) for path in sources):
        return False
    return os.path.getmtime(output) >= max(map(os.path.getmtime, sources))


def _remove_drafts(output: str) -> None:
    """A killed worker leaves its hidden draft behind."""
    folder, name = os.path.split(output)
    for draft in glob.glob(glob.escape(os.path.join(folder, f".{name[:100]}.")) + "*.part"):
        with suppress(OSError):
            os.unlink(draft)


def run_on_cluster(
    job: Convert,
    inputs: list[str],
    folder: str,
    address: str,
    depends_on: list[str],
    notes: Notes,
    progress: Progress,
) -> None:
    """Files that fail do not stop the others. `depends_on` are files such as the model."""
    if isinstance(job.heads, str) and os.path.isfile(job.heads):
        depends_on = [*depends_on, job.heads]
        job = replace(job, heads=os.path.abspath(job.heads))
    planned = plan(job, inputs, folder, notes)
    tasks = {
        os.path.abspath(output): (os.path.abspath(file), format)
        for output, (file, format) in planned.items()
        if not _is_finished(output, [file, *depends_on])
    }
    notes.count("files skipped because their output is finished", len(planned) - len(tasks))
    if not tasks:
        return
    dask: Any = distributed  # its client is not annotated
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise TreeconvError(f"cannot reach a Dask scheduler at {address}") from None
    holder = f"treeconv-{os.urandom(8).hex()}"
    errors = []
    with client:
        if not client.nthreads():
            notes.notice("the cluster has no worker yet: waiting for one")
        client.register_plugin(_JobHolder(job), name=holder)
        try:
            futures = {
                output: client.submit(_work, holder, *task, output, pure=False)
                for output, task in tasks.items()
            }
            for output, future in progress.track("files", list(futures.items())):
                try:
                    result = future.result()
                except distributed.KilledWorker:
                    result = TreeconvError(f"{tasks[output][0]}: each worker that took it died")
                _remove_drafts(output)
                if isinstance(result, TreeconvError):
                    errors.append(result)
                else:
                    notes.absorb(result)
        finally:
            with suppress(OSError, ValueError):
                client.unregister_worker_plugin(holder)
    for error in errors[1:]:
        notes.notice(f"error: {error}")
    if errors:
        raise errors[0]
