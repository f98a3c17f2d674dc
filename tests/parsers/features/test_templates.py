import pytest

from treeconv.parsers.systems.catalogue import SYSTEMS
from treeconv.parsers.training.settings import Settings, resolve_config


def templates_of(**settings):
    return {
        frozenset(line.split())
        for line in resolve_config(Settings(**settings)).templates.split("\n")
    }


@pytest.mark.parametrize("system", sorted({*SYSTEMS} - {"top-down"}))
def test_fast_is_the_default_and_rich_adds_to_it(system):
    default = templates_of(system=system)
    assert templates_of(system=system, features="fast") == default
    assert templates_of(system=system, features="rich") > default | templates_of(
        features="zhang-nivre"
    )


def test_the_published_templates():
    published, spine = templates_of(features="zhang-nivre"), templates_of(system="spine")
    assert len(published) == 72
    assert {"p(s0)", "p(h(s0))", "p(h(h(s0)))"} in published
    assert {"p(b0)", "p(gp)", "p(gg)"} in spine
    assert templates_of(features="sartorio") - published < spine
