import pytest

import esot
from esot import InputError, Settings


def test_values_as_typed_on_the_command_line():
    settings = Settings().updated({"costs.penalty_rate": "1/40", "advice.penalties": "[1, 2,3]"})
    assert (settings.costs.penalty_rate, settings.advice.penalties) == (0.025, (1, 2, 3))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("costs.penalty_rat", "1", "Did you mean 'costs.penalty_rate'"),
        ("sigma", "1", "Did you mean 'process.sigma'"),
        ("costs.holding_rate", "nan", "costs.holding_rate = 'nan'"),
        ("costs.holding_rate", "-1", "costs.holding_rate = '-1'"),
        ("costs.holding_rate", "1/0", "divides by zero"),
        ("simulation.paths", "1000000000", "2000000"),
        ("advice.penalties", "1,2", "three values"),
        ("advice.demand_shares", "0.5,0.2,0.9", "cannot fall"),
    ],
)
def test_a_wrong_setting_is_named(key, value, message):
    with pytest.raises(InputError, match=message):
        Settings().updated({key: value})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_toml_file_changes_only_its_keys(tmp_path, encoding):
    (tmp_path / "own.toml").write_text("[process]\r\nsigma = 3\r\n", encoding=encoding)
    process = Settings.from_preset("paper").updated_from_toml(tmp_path / "own.toml").process
    assert (process.sigma, process.alpha) == (3, 1)


def test_the_notification_url_is_masked():
    settings = Settings().updated({"notify.url": "json://127.0.0.1/hunter2"}).updated({"simulation.seed": 1})
    assert "hunter2" not in f"{settings!r} {settings.flat()}"
    assert settings.notify.url.get_secret_value().endswith("hunter2")


def test_every_public_name_loads():
    assert [getattr(esot, name).__name__ for name in esot.__all__] == esot.__all__
