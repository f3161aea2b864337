import "./actions.js";
import "./charts.js";
import "./choices.js";
import "./progress.js";
