from cellwright.model.jit import _sources, cache_folder

SEARCH, ROUTES = "cellwright.ga.kernels.local_search", "cellwright.model.kernels.routes"


def test_a_kernels_cache_depends_on_the_code_that_it_calls_and_on_no_other_packages_kernels():
    sources = _sources(SEARCH)
    assert {SEARCH, "cellwright.ga.kernels.steps", "cellwright.ga.kernels.types", "cellwright.model.jit"} <= {*sources}
    assert ROUTES not in sources
    assert "cellwright.model.similarity" in _sources(ROUTES)
    assert cache_folder(SEARCH) != cache_folder(ROUTES)
