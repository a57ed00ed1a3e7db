// Many tests wait for a server or a deadline, so one for each core would leave a small machine idle.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]
