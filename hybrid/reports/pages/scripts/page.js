// What the offline page runs when it opens.

import { activateFront } from "./front.js";
import { activate } from "./sections.js";

activate(document);
const front = document.getElementById("front");
const plan = document.getElementById("plan");
if (front && plan) activateFront(front, plan);
