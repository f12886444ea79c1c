"""What would I lose in a crisis, past or imagined?"""

from dar_app import sections
from dar_app.dashboard import router, stress_sections

view = router.enter()
view.heading("Stress")
ways: sections.Ways[None] = {
    sections.Crises: lambda section: stress_sections.show(section, view.can_leave_out),
    sections.Reported: lambda _: stress_sections.of_a_desk(),
}
sections.draw(view.assessment().on_all_days(), ways)
