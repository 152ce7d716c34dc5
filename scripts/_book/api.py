"""The API reference: a page for each public module, and a page that lists them."""

import importlib
import inspect
import pkgutil
from types import ModuleType

import cadencia

INTRODUCTION = """\
API reference
=============

Each module has a page with its public names. ``Chain`` and ``best_interval`` can also be imported
from ``cadencia`` itself. Rates are per hour and durations in hours, unless the name says otherwise.
"""


def api_pages() -> dict[str, str]:
    """The text of each page, by its file."""
    modules = public_modules()
    pages = {f"api/{module.__name__}.rst": module_page(module) for module in modules}
    index = [INTRODUCTION, *map(summary, modules), ".. toctree::\n   :hidden:\n"]
    index += [f"   {file}" for file in pages]
    return {"api.rst": "\n".join(index), **pages}


def public_modules() -> list[ModuleType]:
    """The modules that export some name."""
    names = [found.name for found in pkgutil.walk_packages(cadencia.__path__, "cadencia.")]
    modules = [importlib.import_module(name) for name in names if "._" not in name]
    return [module for module in modules if getattr(module, "__all__", None)]


def summary(module: ModuleType) -> str:
    """A module's entry in the list: its docstring's first paragraph, and a link to each name."""
    about = " ".join((inspect.getdoc(module) or "").partition("\n\n")[0].split())
    links = ", ".join(f":py:obj:`~{module.__name__}.{name}`" for name in module.__all__)
    return f":doc:`api/{module.__name__}`\n   {about}\n\n   {links}\n"


def module_page(module: ModuleType) -> str:
    """A module's page. docs/_book/conf.py says which members it shows."""
    name = module.__name__
    return f"{name}\n{'=' * len(name)}\n\n.. automodule:: {name}\n"
