"""A job shop and its crew's timetable, after Artigues, Gendreau, Rousseau and Vergnaud."""
