"""A small file in each public format."""

OR_LIBRARY = "# two jobs\n2 3\n0 5  2 1  1 4\n1 2  0 0  2 7\n"
TAILLARD = "Nb of jobs, Nb of Machines, Seed\n 2 3 99\nTimes\n5 1 4\n2 0 7\nMachines\n1 3 2\n2 1 3\n"
SMPTSP = "# a comment\nType = 1\nJobs = 3\n 0 60\n 30 90\n 60 120\nQualifications = 2\n 2: 0 2\n 3: 0 1 2\n"
MUSLIU = """# days
7
5
2
1 1 1 1 1 1 0
0 1 1 1 0 0 0
D 360 480 2 6
A 840 480 1 3
1 4 # off
3 7
1 1
A D
A - D
"""
CHALLENGE = """week_length = 7; nb_workers = 5; % a comment; with a semicolon
min_daysoff = 1; max_daysoff = 4; min_work = 3; max_work = 7; nb_shifts = 2;
temp_req = [| 1, 1, 1, 1, 1, 1, 0 | 0, 1, 1, 1, 0, 0, 0 |];
shift_name = ["D", "A"]; shift_start = [360, 840]; shift_length = [480, 480];
shift_block_min = [2, 1]; shift_block_max = [6, 3];
nb_forbidden = 2; forbidden_before = [2, 2]; forbidden_after = [1, 1]; forbidden_daysoff = [false, true];
"""
BECKER = """groups = 5; numShifts = 2; /* no names */
demand = array2d(1..2, 1..7, [1, 1, 1, 1, 1, 1, 0, 0, 1, 1, 1, 0, 0, 0]);
minShift = [2, 1]; maxShift = [6, 3]; minOff = 1; maxOff = 4; minOn = 3; maxOn = 7;
forbidden = [{}, {1}];
forbidden3 = [| 2, 0, 1 |]
"""
