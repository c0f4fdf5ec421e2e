"""Why an answer is what it is: traces, doubts on its precision, and warnings of likely slips."""
