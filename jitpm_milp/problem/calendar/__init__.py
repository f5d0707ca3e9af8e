"""When the machine works: dates, spans, and the periods that they give."""
