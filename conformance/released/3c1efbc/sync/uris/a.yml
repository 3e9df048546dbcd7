n: new
