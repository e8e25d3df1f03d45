"""The logic of pairscan. Private: any name here may change between releases."""
