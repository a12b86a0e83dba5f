import shlex

import pytest
from command_line import run

RECIPES = [
    "--tasks 7",
    "--tasks 1",
    "--tasks 7 --order-strength 0 --stations 3",
    "--tasks 10 --volumes --restrictions 0.8 --layout u",
    "--tasks 7 --models 3 --model-load each --volumes",
    "--tasks 7 --machines 3 --deviation 0.2 --max-operators 2",
    "--tasks 6 --workers 3",
    "--tasks 6 --layout two-sided",
    "--tasks 6 --cobots 1",
    "--tasks 6 --setups 0.3",
    "--tasks 6 --today --pins 0.3 --wages --risk --station-cost 5",
]


def answer(*command):
    outcome = run(*command, "--json")
    assert outcome.code == 0, outcome.err
    kept = ("status", "objective", "assignment", "sequence", "moves", "warnings")
    return {key: outcome.json.get(key) for key in kept}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("recipe", [*RECIPES, "--units 7 --models 3 --stations 3"])
@pytest.mark.slow
def test_a_generated_table_and_its_flags_ask_the_same_question(tmp_path, recipe, suffix):
    document, table = tmp_path / "made.toml", tmp_path / f"made.{suffix}"
    run("generate", *recipe.split(), "--out", document)
    flags = shlex.split(run("generate", *recipe.split(), "--out", table).err.split("give it:")[1])
    verb, method = ("sequence", "auto") if "--units" in recipe else ("balance", "rpw")
    assert answer(verb, table, *flags, "--method", method) == answer(
        verb, document, "--method", method
    )


def test_a_folder_is_filled_with_tables(tmp_path):
    assert (
        run("generate", "--tasks", 5, "--count", 2, "--format", "csv", "--out", tmp_path).code == 0
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "line-5-seed-000.csv",
        "line-5-seed-001.csv",
    ]
