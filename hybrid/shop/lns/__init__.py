"""Large neighbourhood search: the kernel plans one part of a schedule again."""
