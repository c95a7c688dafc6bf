"""All HTML comes from the templates in `templates/`, which escape whatever is put into them."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup


def code_spans(message: str) -> Markup:
    """A message with its `backticks` as code. MathJax leaves code alone, so a student's `$` stays a dollar."""
    return render("code_spans.html", pieces=message.split("`"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["code_spans"] = code_spans
    return environment


def render(template: str, /, **values: object) -> Markup:
    """The filled template. It is a string, which another template takes without escaping it again."""
    return Markup(_environment().get_template(template).render(values))
