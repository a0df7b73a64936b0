"""The Paper results page, in a browser."""


def test_a_link_opens_an_experiment_with_the_papers_figures_beside_ours(visitor):
    visitor.open("/paper?experiment=van_der_pol")
    assert visitor.drawn_charts() == 6 and not visitor.faults()
    assert "8.2×10⁻⁴" in visitor.text() and "Why it differs" in visitor.text()


def test_a_long_experiment_waits_for_its_button(visitor):
    visitor.open("/paper?experiment=pendulum_c")
    assert visitor.drawn_charts() == 0
    visitor.click("Run the experiment")
    assert visitor.drawn_charts() == 6 and not visitor.faults()
