"""The dashboard's entry: ``streamlit run app.py``."""

from dar_app.dashboard.shell import router

router.run()
