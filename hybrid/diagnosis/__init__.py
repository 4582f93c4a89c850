"""Why a problem has no plan: minimal conflicts and minimal repairs."""
