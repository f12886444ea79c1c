"""The dashboard's entry: ``streamlit run app.py``."""

from dar_app.dashboard import router

router.run()
