"""Stopping work that takes too long or too much memory, nests too deeply, or is interrupted.

`stops` says why work ended, `stack` gives it room to recurse, and `budget` watches it.
`threads` says how they do that on a platform without threads.
"""

from rewrite.limits.budget import Budget as Budget
from rewrite.limits.budget import Deviation as Deviation
from rewrite.limits.budget import checkpoint as checkpoint
from rewrite.limits.budget import current_budget as current_budget
from rewrite.limits.budget import showing as showing
from rewrite.limits.budget import spend as spend
from rewrite.limits.budget import warn as warn
from rewrite.limits.stack import MAX_DIGITS as MAX_DIGITS
from rewrite.limits.stack import RARE_COLLECTION as RARE_COLLECTION
from rewrite.limits.stack import TOO_MANY_DIGITS as TOO_MANY_DIGITS
from rewrite.limits.stack import nested as nested
from rewrite.limits.stack import nested_items as nested_items
from rewrite.limits.stack import room as room
from rewrite.limits.stack import with_room as with_room
from rewrite.limits.stops import Stop as Stop
from rewrite.limits.stops import Stopped as Stopped
from rewrite.limits.stops import explained as explained
