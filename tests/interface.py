"""What programs may rely on: routes, commands and Python's names, each with its parameters."""

import inspect

import typer

import blackcod
from blackcod import cli, estimate


def interface_of(client):
    """Lines that each name one thing that must go on working."""
    lines = set(_commands(typer.main.get_command(cli.app), "blackcod"))
    for path, methods in client.get("/openapi.json").json()["paths"].items():
        for method, operation in methods.items():
            lines |= _with_each(f"{method.upper()} {path}", (each["name"] for each in operation.get("parameters", [])))
    for module in (blackcod, estimate):
        for name in module.__all__:
            value = getattr(module, name)
            parameters = inspect.signature(value).parameters if inspect.isfunction(value) else ()
            lines |= _with_each(f"{module.__name__}.{name}", parameters)
    return lines


def _commands(command, name):
    yield from _with_each(name, (flag for each in command.params for flag in each.opts if flag.startswith("-")))
    for word in command.list_commands(None) if hasattr(command, "list_commands") else ():
        yield from _commands(command.get_command(None, word), f"{name} {word}")


def _with_each(name, parameters):
    return {name, *(f"{name} {each}" for each in parameters)}
