- rule:
    name: E001
    message: A line holds at most 140 characters.
    flags: re.MULTILINE
    patterns:
      - "^.{141,}$"
