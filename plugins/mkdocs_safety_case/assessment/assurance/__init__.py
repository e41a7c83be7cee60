"""Why anyone should believe a level: verifications, reviews, waivers and the trace."""
