"""What a registrar types, validated."""
