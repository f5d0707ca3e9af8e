"""What every long run needs: stopping, progress and workers."""
