def normalize(word):
    if word == "boom":
        raise ValueError("a bad word")
    return word.lower()
