import pytest

from esot import load_plan


@pytest.fixture
def plan_of(tmp_path_factory):
    def plan(*lines):
        file = tmp_path_factory.mktemp("plan") / "plan.csv"
        file.write_text("\n".join(lines))
        return load_plan(file)

    return plan
