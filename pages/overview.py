"""What can I lose, how has that changed, how sure is it, and can I trust this model?"""

from functools import partial

from dar_app import sections
from dar_app.dashboard.backtest import overview
from dar_app.dashboard.shell import router, ui

view = router.enter()
view.heading("Value at Risk", with_next=True)
assessment = view.assessment().on_all_days()

unfinished_cards = sections.draw(assessment, {sections.Outlook: partial(overview.show, view)})
answer: sections.Ways[None] = {
    sections.Reported: partial(overview.show_reported, view),
    sections.Finding: partial(overview.finding, view),
    sections.Fits: lambda section: ui.run_doubts(section.run),
    sections.Bands: partial(overview.bands, view),
    sections.Tests: partial(overview.tests, view),
    sections.Growth: partial(overview.growth, view),
    sections.Correction: overview.correction,
}
sections.draw(assessment, answer)
sections.draw(assessment, ui.FOLDED)
for add_intervals in unfinished_cards:
    add_intervals()
