import subprocess
import sys

import pytest

from esot import InputError
from esot.policies.registry import POLICIES, policy_sections


def test_only_dpa_reads_its_own_section():
    sections = {name: policy_sections(name) for name in POLICIES}
    assert sections.pop("dpa") == ("simulation", "dpa")
    assert set(sections.values()) == {("simulation",)}


def test_asking_for_sections_does_not_load_torch():
    script = "import sys; from esot.policies.registry import policy_sections; policy_sections('dpa'); "
    subprocess.run([sys.executable, "-c", script + "assert 'torch' not in sys.modules"], check=True)


def test_an_unknown_policy_has_no_sections():
    with pytest.raises(InputError, match="Unknown policy 'best'"):
        policy_sections("best")
