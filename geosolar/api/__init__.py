"""One public function for each command, joining the layers below it."""
