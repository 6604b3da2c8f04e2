"""The book's page of commands, made from the parser itself."""

import argparse

from splitorder.options import OPTIONS, flag_of

from .parser import GROUP_TITLES, build_parser


def command_reference() -> str:
    """Each command's usage, and then each group of options once, as Markdown."""
    parts = [_usage(parser) for parser in _commands(build_parser())]
    for group, title in GROUP_TITLES.items():
        rows = [f"### Options for {title}\n", "| Option | Meaning |", "|---|---|"]
        for name, option in OPTIONS.items():
            if option.group == group:
                usage = f"{flag_of(name)} {option.placeholder}".strip().replace("|", r"\|")
                rows.append(f"| `{usage}` | {option.help} |")
        parts.append("\n".join(rows))
    return "\n\n".join(parts) + "\n"


def _commands(parser: argparse.ArgumentParser) -> list[argparse.ArgumentParser]:
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            return [command for sub in action.choices.values() for command in _commands(sub)]
    return [parser]


def _usage(parser: argparse.ArgumentParser) -> str:
    lines = [f"### `{parser.prog}`\n", str(parser.description).replace("--", r"\--") + "\n"]
    positional, optional, *groups = parser._action_groups
    for action in (*positional._group_actions, *optional._group_actions):
        if action.dest != "help":
            usage = " ".join(filter(None, [*action.option_strings, str(action.metavar or "")]))
            lines.append(f"- `{usage}`: {action.help}")
    if groups:
        lines.append(f"\nIt also takes the options for: {'; '.join(str(g.title) for g in groups)}.")
    return "\n".join(lines)
