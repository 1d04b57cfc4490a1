"""What was released stays. An addition passes, and a removal fails."""

from tests.released.interface import assert_released_keys, declared_lines, json_commands, released_lines


def test_every_released_name_is_still_declared():
    released = released_lines() - released_lines("json ")
    assert len(released) > 500
    assert sorted(released - declared_lines()) == []


def test_json_keeps_its_keys(esot, nhc, pool, tmp_path):
    """``reproduce`` and ``tune`` are slow, so the tests that run them anyway check theirs."""
    commands = json_commands(tmp_path, nhc) | {"deploy": []}
    for command, arguments in commands.items():
        assert_released_keys(command, esot(command, *arguments, "--json").json)


def test_exit_codes_keep_their_meaning(cli, nhc):
    assert "No threat" in cli("advise", *nhc.flags, code=0).out
    assert "No advice" in cli("advise", "--offline", code=1).out
    assert "nowhere.csv" in cli("advise", "--plan", "nowhere.csv", code=2).err
    assert "--nonsense" in cli("advise", "--nonsense", code=2).err
