import operator
import os
import signal
import subprocess
import sys
import threading

import pytest

from cellwright.engine.executors.local import ProcessExecutor, ThreadExecutor
from cellwright.model.execution import WorkerLostError

from support import tasks
from support.servers import environment, has_ended, wait_until


@pytest.fixture(scope="module")
def processes():
    with ProcessExecutor(1) as executor:
        yield executor


def script(folder, text, **options):
    """Start a script that has no `__main__` guard, as a user's may not."""
    (folder / "job.py").write_text(f"from cellwright.engine.executors.local import ProcessExecutor\n{text}")
    command = [sys.executable, "-P", "job.py"]
    return subprocess.Popen(command, cwd=folder, env=environment(), stdout=subprocess.PIPE, text=True, **options)


def test_abort_drops_the_tasks_that_wait_for_a_thread():
    started, release = threading.Event(), threading.Event()
    with ThreadExecutor(1) as executor:
        running = executor.submit(lambda: started.set() or release.wait())
        waiting = executor.submit(abs, -1)
        started.wait()
        executor.abort()
        release.set()
        assert running.result() is True
        assert isinstance(waiting.exception(), WorkerLostError)
        assert executor.submit(abs, -2).result() == 2


def test_a_worker_is_another_process_and_is_reused(processes):
    assert processes.submit(os.getpid).result() == processes.submit(os.getpid).result() != os.getpid()


def test_a_tasks_exception_reaches_the_caller(processes):
    assert isinstance(processes.submit(operator.truediv, 1, 0).exception(), ZeroDivisionError)
    assert str(processes.submit(tasks.raise_odd_error).exception()) == "OddError: very odd"


def test_a_dead_worker_fails_only_its_own_task(processes):
    doomed, following = processes.submit(os._exit, 3), processes.submit(abs, -1)
    with pytest.raises(WorkerLostError, match="exit code 3"):
        doomed.result()
    assert following.result() == 1


def test_abort_ends_a_worker_inside_highs_and_new_tasks_follow(processes, tmp_path):
    futures = [processes.submit(tasks.stay_in_highs, tmp_path / "pid") for _ in range(2)]
    worker, deaths = tasks.process_in(tmp_path / "pid"), processes.deaths
    processes.abort()
    assert all(isinstance(future.exception(60), WorkerLostError) for future in futures)
    assert has_ended(worker)
    assert processes.deaths == deaths
    assert processes.submit(abs, -1).result() == 1


def test_a_script_works_beside_files_named_like_our_modules_and_keeps_its_stdout(tmp_path):
    for name in ("cellwright/__init__.py", "model/__init__.py", "queue.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("raise SystemExit('shadowed')")
    text = (
        "import os, sys\n"
        "sys.path.insert(0, '')\n"
        "with ProcessExecutor(1) as executor:\n"
        "    print(executor.submit(os.write, 1, b'noise').result())\n"
    )
    assert script(tmp_path, text).communicate(timeout=60)[0] == "5\n"


def test_a_worker_inside_highs_dies_with_its_parent(tmp_path):
    text = "from support import tasks\nProcessExecutor(1).submit(tasks.stay_in_highs, 'pid').result()"
    with script(tmp_path, text) as parent:
        worker = tasks.process_in(tmp_path / "pid")
        parent.kill()
    wait_until(lambda: has_ended(worker))


def test_ctrl_c_at_the_terminal_leaves_the_workers_to_their_parent(tmp_path):
    text = (
        "import pathlib, signal\n"
        "from support import tasks\n"
        "signal.signal(signal.SIGINT, lambda *_: pathlib.Path('release').touch())\n"
        "with ProcessExecutor(1) as executor:\n"
        "    print(executor.submit(tasks.wait_for, 'pid', 'release').result())\n"
    )
    parent = script(tmp_path, text, start_new_session=True)
    tasks.process_in(tmp_path / "pid")
    os.killpg(parent.pid, signal.SIGINT)
    assert parent.communicate(timeout=60)[0] == "released\n"
