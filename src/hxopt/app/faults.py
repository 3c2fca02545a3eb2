"""The lines of an error, each with the boxes that it is about."""

import re
from typing import Any

from hxopt.app.draft import OTHER
from hxopt.app.form import Form

_KEY = r"[a-z_]+(?:\.\w+)*"
_VERBS = "is|has|needs|must|takes|cannot"
# What a message says to the user of a terminal, and what it says here.
_REWORDED = {
    r" \(--set [\w.]+=\)": "",
    r'(?<=") (?=--set)': ", ",
    r"`hxopt \w+` lists them": "Choose one from the list.",
    r"is not one of the fluids that `hxopt fluids` lists": "is not in the list of fluids",
    r'--set "([\w.]+)=([^"]*)"': r"\1 = \2",
}


def _boxes(key: str, form: Form) -> list[str]:
    """Those of the key, or of the nearest table above it that has one."""
    while key and key not in form.boxes and f"{key}.min" not in form.boxes:
        key = key.rpartition(".")[0]
    return [box for box in (key, f"{key}.min", f"{key}.max") if box in form.boxes]


def _mentioned(line: str, form: Form) -> list[str]:
    """The boxes of the first key that the line names, or of both if it asks to keep one."""
    start = line.partition(" ")[0]
    tables = [start] if any(start == group.table for group in form.groups) else [*form.streams, "geometry"]
    found: list[str] = []
    for word in re.findall(_KEY, line):
        keys = [word] if "." in word else [f"{table}.{word}" for table in tables if "_" in word or table == start]
        found += [key for key in keys if key in form.boxes]
        if found and "keep one" not in line:
            break
    return found


def placed(line: str, form: Form) -> dict[str, Any]:
    """`beside` is the line as it reads under its box."""
    for words, others in _REWORDED.items():
        line = re.sub(words, others, line.strip())
    if line.startswith(f"{OTHER}: "):
        return {"message": f"The text {line.partition(' ')[2]}", "boxes": [OTHER]}
    start = re.match(rf'({_KEY})(?: = (?:".*?"|\[.*?\]|{{.*?}}|[^":]*?))? (?=(?:{_VERBS}) )', line)
    if start and start[1] in form.boxes:
        return {"message": line, "beside": f"This {line[start.end() :]}", "boxes": [start[1]]}
    if re.match(r"operating.point|materials|formulas|\S+ is not a known key", line):
        return {"message": line, "boxes": [OTHER]}
    own = [] if " gives both " in line else _boxes(re.split("[ :]", line)[0], form)
    return {"message": line, "boxes": own or _mentioned(line, form)}
