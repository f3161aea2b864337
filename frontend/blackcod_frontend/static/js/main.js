import "./actions.js";
import "./charts.js";
import "./choices.js";
import "./forms.js";
import "./meeting.js";
import "./progress.js";
import "./weights.js";
