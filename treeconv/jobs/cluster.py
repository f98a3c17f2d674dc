"""Run a job's files on a Dask cluster whose workers see the same file system."""

import logging
import os
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from treeconv.errors import TreeconvError
from treeconv.formats.io.output import remove_temporary_files
from treeconv.jobs import receipts
from treeconv.jobs.converting import Convert
from treeconv.jobs.many_files import Task, fail_with, plan, run_one
from treeconv.notes import Notes, Progress

try:
    import distributed
except ImportError:
    raise TreeconvError("--scheduler needs Dask: install treeconv's extra 'cluster'") from None

_CONNECT_SECONDS = 10


class _JobHolder(distributed.WorkerPlugin):
    """Brings the job, and so the model, once to each worker, also to one that joins later."""

    def __init__(self, job: Convert, digest: str) -> None:
        self.job, self.digest = job, digest


def _work(name: str, task: Task) -> Notes | TreeconvError:
    """Run one task on a worker, which also checks its receipt, since that means reading
    the input.
    """
    holder = distributed.get_worker().plugins[name]
    assert isinstance(holder, _JobHolder)
    notes = Notes()
    try:
        source = os.path.basename(task.file), receipts.content_digest(task.file)
        rules = task.rules and task.rules.text
        sources = receipts.digest(holder.digest, source, task.format, rules)
        if receipts.is_made_from(task.output, sources):
            notes.count("files skipped because their output is finished")
        elif run_one(holder.job, task, notes):
            receipts.record(task.output, sources)
    except TreeconvError as error:
        return error
    return notes


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """Yield a Dask client.

    Dask logs tracebacks when it loses its scheduler, which we say in one line.
    """
    dask: Any = distributed  # its client is not annotated
    silenced = logging.root.manager.disable
    logging.disable()
    try:
        try:
            client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            raise TreeconvError(f"cannot reach a Dask scheduler at {address}") from None
        try:
            yield client
        except Exception as error:
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            cause = f"lost the Dask scheduler at {address}; a rerun keeps the finished outputs"
            raise TreeconvError(cause) from None
        finally:
            with suppress(Exception):
                client.close(timeout=2)
    finally:
        logging.disable(silenced)


def run_on_cluster(
    job: Convert,
    inputs: list[str],
    folder: str,
    address: str,
    depends_on: list[str],
    notes: Notes,
    progress: Progress,
) -> None:
    """Run a job for each input file. Files that fail do not stop the others.

    `depends_on` are further files whose change outdates the outputs, such as the model.
    """
    if isinstance(job.heads, str) and os.path.isfile(job.heads):
        depends_on = [*depends_on, job.heads]
        job = replace(job, heads=os.path.abspath(job.heads))
    planned, errors = plan(job, inputs, folder, notes)
    tasks = [
        task._replace(file=os.path.abspath(task.file), output=os.path.abspath(task.output))
        for task in planned
    ]
    holder = _JobHolder(job, receipts.job_digest(job, depends_on))
    name = f"treeconv-{os.urandom(8).hex()}"
    with _connected(address) as client:
        if not client.nthreads():
            notes.notice("the cluster has no worker yet: waiting for one")
        client.register_plugin(holder, name=name)
        try:
            futures = [(task, client.submit(_work, name, task, pure=False)) for task in tasks]
            for task, future in progress.track("files", futures):
                try:
                    result = future.result()
                except distributed.KilledWorker:
                    result = TreeconvError(f"{task.file}: each worker that took it died")
                remove_temporary_files(task.output)  # a killed worker leaves one behind
                if isinstance(result, TreeconvError):
                    errors.append(result)
                else:
                    notes.absorb(result)
        finally:
            if client.status == "running":
                with suppress(OSError, ValueError):
                    client.unregister_worker_plugin(name)
    fail_with(errors, notes)
