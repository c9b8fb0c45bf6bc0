using ClusterSegmentation.Benchmarks;

var benchmarks = typeof(IBenchmark).Assembly.GetTypes()
    .Where(t => t.IsClass && t.IsAssignableTo(typeof(IBenchmark)))
    .Select(t => (IBenchmark)Activator.CreateInstance(t)!)
    .OrderBy(b => b.Name, StringComparer.Ordinal)
    .ToList();

if (benchmarks.Find(b => b.Name == args.FirstOrDefault()) is not { } chosen)
{
    Console.Error.WriteLine("Name one benchmark:");
    benchmarks.ForEach(b => Console.Error.WriteLine($"  {b.Name,-16}{b.Description}"));
    return 2;
}

await chosen.RunAsync(args[1..]);
return 0;
