import doctest
import importlib
import inspect
import pkgutil

import satotate

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def test_the_examples_of_the_manual(root):
    # A fence would be read as the last line of an output.
    text = (root / "docs/python.md").read_text().replace("```", "\n")
    runner = doctest.DocTestRunner(optionflags=FLAGS)
    failed, attempted = runner.run(doctest.DocTestParser().get_doctest(text, {}, "manual", None, 0))
    assert attempted > 10
    assert failed == 0


def test_the_examples_of_the_docstrings():
    names = [f"satotate.{module.name}" for module in pkgutil.iter_modules(satotate.__path__)]
    modules = [satotate, *(importlib.import_module(name) for name in names)]
    counts = [doctest.testmod(module, optionflags=FLAGS) for module in modules]
    assert sum(count.attempted for count in counts) > 0
    assert sum(count.failed for count in counts) == 0


def test_everything_public_is_documented():
    for name in satotate.__all__:
        item = getattr(satotate, name)
        members = [member for key, member in vars(item).items() if not key.startswith("_")]
        assert all(inspect.getdoc(part) for part in [item, *members]), name
