import pytest

import esot
from esot import InputError, Settings
from esot.tasks.cache.stage import _keyed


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


def test_secrets_come_from_the_environment_and_are_masked(monkeypatch):
    monkeypatch.setenv("ESOT_HEARTBEAT_URL", "http://127.0.0.1/hunter2")
    settings = Settings().updated_from_environment()
    assert settings.notify.heartbeat_url.get_secret_value() == "http://127.0.0.1/hunter2"
    assert "hunter2" not in f"{settings!r} {settings.flat()}"
    assert Settings.model_validate_json(settings.model_dump_json()).notify.heartbeat_url


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("notify.heartbeat_url", "localhost/hunter2", "starts with http"),
        ("notify.heartbeat_url", "http://localhost:hunter2/", "starts with http"),
        ("notify.link_url", "http://localhost/reports?key=hunter2", "a folder's address"),
        ("publish.url", "s3://key:hunter2@bucket/folder", "no keys"),
        ("publish.url", "hunter2/folder", "s3://bucket/folder"),
        ("publish.endpoint_url", "http://key:hunter2@localhost", "no keys"),
    ],
)
def test_a_wrong_address_is_refused_and_not_shown(key, value, message):
    with pytest.raises(InputError, match=f"{key}: .*{message}") as refusal:
        Settings().updated({key: value})
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("ending", ["", "/", "/index.html"])
def test_the_link_is_a_folder(ending):
    settings = Settings().updated({"notify.link_url": f"http://localhost/reports{ending}"})
    assert settings.notify.link_url == "http://localhost/reports/"


def test_where_results_go_is_no_part_of_a_stages_key():
    delivering = Settings().updated({"publish.url": "s3://bucket", "notify.heartbeat_url": "http://localhost/"})
    assert _keyed(delivering) == _keyed(Settings()) != _keyed(Settings().updated({"simulation.seed": 1}))


def test_every_public_name_loads():
    assert [getattr(esot, name).__name__ for name in esot.__all__] == esot.__all__


def test_a_number_in_toml_chooses_rows_by_its_text(tmp_path):
    (tmp_path / "rows.toml").write_text("[plan_file]\nwhere = { Year = 2024 }\n")
    assert Settings().updated_from_toml(tmp_path / "rows.toml").plan_file.where == {"Year": "2024"}
