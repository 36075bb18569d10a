"""What families and models declare: fields, rules, limits and outputs."""
