"""What would I lose in a crisis, past or imagined?"""

from dar_app import sections
from dar_app.dashboard.portfolio import stress
from dar_app.dashboard.shell import router

view = router.enter()
view.heading("Stress")
ways: sections.Ways[None] = {
    sections.Crises: lambda section: stress.show(section, view.can_leave_out),
    sections.Reported: lambda _: stress.of_a_desk(),
}
sections.draw(view.assessment().on_all_days(), ways)
