"""What keeps an installation running, whatever its splits hold."""
