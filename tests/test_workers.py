import os
import subprocess
import sys
import threading

import pytest

from esot.workers import in_forks
from tests.support.processes import ROOT

SQUARES = """
import os
from esot.workers import in_forks
os.sched_getaffinity = lambda process: {0, 1}
squares, processes = zip(*in_forks(lambda number: (number**2, os.getpid()), range(40)))
assert squares == tuple(number**2 for number in range(40)) and os.getpid() not in processes
try:
    in_forks(lambda number: 1 / number, range(40))
except ZeroDivisionError:
    print("raised")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_forks_give_the_results_in_order_and_pass_on_errors():
    assert subprocess.check_output([sys.executable, "-c", SQUARES], cwd=ROOT, text=True) == "raised\n"


def test_a_process_with_other_threads_does_not_fork():
    found = []
    thread = threading.Thread(target=lambda: found.extend(in_forks(lambda _: os.getpid(), range(40))))
    thread.start()
    thread.join()
    assert found == [os.getpid()] * 40
