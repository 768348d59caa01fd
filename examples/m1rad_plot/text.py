"""Readers of a run's text files: its tables and its summary."""

from __future__ import annotations

import csv
import json
import warnings
from pathlib import Path
from typing import Any, Dict

import numpy as np


class MissingName(KeyError):
    """A file lacks what was asked for by name."""

    def __str__(self) -> str:
        return str(self.args[0])


class Named(Dict[str, Any]):
    """A file's columns or keys. One that it lacks is named beside those that it has."""

    def __init__(self, path: Path | str, entries: dict[str, Any]) -> None:
        super().__init__(entries)
        self._path = path

    def __missing__(self, name: str) -> Any:
        raise MissingName(f"{self._path} has no {name}; it has {', '.join(self) or 'nothing'}")


def read_summary(path: Path) -> dict[str, Any]:
    try:
        summary = json.loads(_text(path))
    except json.JSONDecodeError as error:
        raise ValueError(f"{path} is cut short or damaged: {error}") from None
    if not (isinstance(summary, dict) and summary.keys() >= {"errors", "repairs", "parameters"}):
        raise ValueError(f"{path} is damaged, or is not the summary of a run: it lacks errors, repairs or parameters")
    return Named(path, summary)


def read_table(path: Path | str) -> dict[str, np.ndarray]:
    """The columns of a CSV file by name; numbers wherever a whole column holds numbers."""
    return columns_of(path, is_a_runs=False)


def columns_of(path: Path | str, is_a_runs: bool) -> dict[str, np.ndarray]:
    """A run writes only numbers, and ends each line. A kill cuts only a history, which grows row by row."""
    *lines, rest = _text(path).split("\n")
    if rest.strip():
        cut = f"{path}, line {len(lines) + 1} has no line end"
        if lines and lines[0].startswith("time,"):
            warnings.warn(f"{cut}, so it is taken to be cut short, and left out")
        elif is_a_runs:
            raise ValueError(f"{cut}: the file is cut short")
        else:
            warnings.warn(f"{cut}, so its last value may be cut short")
            lines.append(rest)
    names, *rows = _rows(path, lines)
    columns = {name: np.array([row[index] for row in rows], dtype=str) for index, name in enumerate(names)}
    for name, text in columns.items():
        try:
            columns[name] = text.astype(float)
        except ValueError as error:
            if is_a_runs:
                raise ValueError(f"{path} is damaged in its column {name}: {error}") from None
    return Named(path, columns)


def _text(path: Path | str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        raise ValueError(f"{path} is damaged, or is not UTF-8 text: {error}") from None


def _rows(path: Path | str, lines: list[str]) -> list[list[str]]:
    """The names and the rows below them, without comments and empty rows."""
    rows: list[list[str]] = []
    reader = csv.reader("" if line.startswith("#") else line + "\n" for line in lines)
    try:
        for row in reader:
            if not "".join(row).strip():
                continue
            rows.append(row)
            if len(row) < len(rows[0]) or "".join(row[len(rows[0]):]).strip():
                raise csv.Error(f"it has {len(row)} values, but there are {len(rows[0])} names of columns")
    except csv.Error as error:
        raise ValueError(f"{path}, line {reader.line_num} is cut short or damaged: {error}") from None
    if not rows:
        raise ValueError(f"{path} is empty: it has no names of columns")
    return rows
