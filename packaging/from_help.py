"""Fills in the man page's or a completion's template from the program's --help.

Usage: from_help.py man|bash|zsh|fish PADLOOM TEMPLATE [EMULATOR [ITS OPTION]...]
"""

import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

OPTION_LINE = re.compile(r"^  (-[-\w]+)(?: (\S+))? +(\S.*(?:\n {4,}\S.*)*)", re.MULTILINE)
SYNOPSIS_OPTION = re.compile(r"[ \[](--?[a-z][-\w]*)(?: ([A-Z][\w.]*))?")
CHOICES = re.compile(r"((?:[\w:]+, )+[\w:]+) or (\w+)$")
KIND_OF_PLACEHOLDER = {"": "switch", "P": "patch", "PATH=VALUE": "parameter", "FILE": "file", "OUT": "file",
                       "DIR": "folder", "FOLDER": "folder"}


@dataclass
class Option:
    flag: str
    placeholder: str
    help: str

    def choices(self) -> str:
        listed = CHOICES.match(self.help.replace(" (default)", ""))
        return " ".join(filter(str.islower, [*listed[1].split(", "), listed[2]])) if listed else ""

    def kind(self) -> str:
        """What its value is completed from."""
        return KIND_OF_PLACEHOLDER.get(self.placeholder.split(".")[0], "choice")


@dataclass
class Command:
    name: str
    summary: str
    usage: str

    def synopsis(self) -> str:
        return self.usage.split("\n\n")[0].removeprefix("Usage:")

    def options(self) -> list[Option]:
        options: dict[str, Option] = {}
        for flag, placeholder, text in OPTION_LINE.findall(self.usage):
            options[flag] = Option(flag, placeholder, " ".join(text.split()))
        for flag, placeholder in SYNOPSIS_OPTION.findall(self.synopsis()):
            known = options.setdefault(flag, Option(flag, placeholder, placeholder.lower()))
            if known.kind() == "folder" and placeholder.startswith("OUT"):
                known.placeholder = placeholder
        return [*options.values(), Option("--help", "", "list the options")]

    def operand_kind(self) -> str:
        operands = SYNOPSIS_OPTION.sub("", self.synopsis())
        if "[P]" in operands:
            return "patch"
        return "file" if re.search(r"\b(FILE|IN|DIR|FOLDER)\b", operands) else "choice"


def roff(text: str) -> str:
    return r"\&" + text.strip().replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")


def man_section(command: Command) -> list[str]:
    lines = [".SS " + command.name, ".nf", *map(roff, command.synopsis().splitlines()), ".fi"]
    for paragraph in command.usage.split("\n\n")[1:]:
        if prose := OPTION_LINE.sub("", paragraph).strip():
            lines += [".PP", *map(roff, prose.splitlines())]
        for flag, placeholder, text in OPTION_LINE.findall(paragraph):
            lines += [".TP", rf"\fB{roff(flag)}\fP \fI{roff(placeholder)}\fP", roff(" ".join(text.split()))]
    return lines


def bash_cases(command: Command) -> list[str]:
    options = command.options()
    return [*(f"'{command.name} {option.flag}') kind={option.kind()} words='{option.choices()}' ;;"
              for option in options if option.placeholder),
            f"'{command.name} '*) kind={command.operand_kind()} "
            f"flags='{' '.join(option.flag for option in options)}' ;;"]


def zsh_case(command: Command) -> list[str]:
    def action(kind: str, choices: str = "") -> str:
        return {"patch": "_padloom_patches", "parameter": "_padloom_parameters", "file": "_files",
                "folder": "_files -/"}.get(kind, f"({choices})" if choices else " ")

    specs = []
    for option in command.options():
        text = re.sub(r"([\[\]:\\])", r"\\\1", option.help)
        sign = "=" if option.placeholder and option.flag.startswith("--") else ""
        value = f":value:{action(option.kind(), option.choices())}" if option.placeholder else ""
        specs.append(f"*{option.flag}{sign}[{text}]{value}")
    if command.operand_kind() != "choice":
        specs.append(f"*:argument:{action(command.operand_kind())}")
    return [f"{command.name}) _arguments {shlex.join(specs)} ;;"]


def fish_lines(command: Command) -> list[str]:
    def values(kind: str, choices: str = "") -> list[str]:
        return {"patch": ["-F", "-a", "(__padloom_patches)"], "file": ["-F"],
                "parameter": ["-f", "-a", "(__padloom_parameters)"],
                "folder": ["-f", "-a", "(__fish_complete_directories)"]}.get(kind, ["-f", "-a", choices])

    is_chosen = ["-n", f"__padloom_command_is {command.name}"]
    rules = [["-n", "__padloom_wants_command", "-f", "-a", command.name, "-d", command.summary],
             [*is_chosen, *values(command.operand_kind())]]
    for option in command.options():
        value = ["-r", *values(option.kind(), option.choices())] if option.placeholder else []
        rules.append([*is_chosen, "-l" if option.flag.startswith("--") else "-s", option.flag.lstrip("-"),
                      *value, "-d", option.help])
    return ["complete -c padloom " + shlex.join(rule) for rule in rules]


def main(kind: str, program: str, template: str, *emulator: str) -> None:
    def ask(*words: str) -> str:
        return subprocess.run([*emulator, Path(program).resolve(), *words], check=True,
                              stdout=subprocess.PIPE, encoding="utf-8").stdout

    commands = [Command(name, summary, ask(name, "--help"))
                for name, summary in re.findall(r"^  ([a-z][-\w]*) +(.*)", ask("--help"), re.MULTILINE)]
    write = {"man": man_section, "bash": bash_cases, "zsh": zsh_case, "fish": fish_lines}[kind]
    indent = "    " if kind in ("bash", "zsh") else ""
    fields = {"VERSION": ask("--version").strip(),
              "NAMES": " ".join(command.name for command in commands),
              "SUMMARIES": shlex.join(f"{command.name}:{command.summary}" for command in commands),
              "COMMANDS": "\n".join(indent + line for command in commands for line in write(command))}
    print(re.sub(r"@([A-Z]+)@", lambda field: fields[str(field[1])], Path(template).read_text()), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
