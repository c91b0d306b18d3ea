"""The reports of a grounding index. They share no page with those of SOLAS, so none can show it as judged."""
