"""The page on the study format keeps up with the format."""

import re
from pathlib import Path

from blackcod import run_study
from blackcod.files.studies import add_procedure_file
from blackcod.study.study import Study

PAGE = (Path(__file__).parents[2] / "docs" / "study-format.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)


def test_every_key_is_named():
    schema = Study.model_json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
    in_code = " ".join(re.findall(r"`+([^`]+)`+", PAGE))
    assert keys - set(re.findall(r"\w+", in_code)) == set()


def test_the_examples_work(tmp_path, sablefish):
    study, procedure, translations = EXAMPLES
    (tmp_path / "study.yaml").write_text(study + translations, encoding="utf-8")
    assert run_study(tmp_path, replicates=2).performance()[-1]["value"] > 0
    (tmp_path / "new.yaml").write_text(procedure, encoding="utf-8")
    assert add_procedure_file(sablefish, tmp_path / "new.yaml").procedures[-1].limits.floor == 1800
