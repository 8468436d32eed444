namespace EmCluster.Benchmarks.Gallery;

/// <summary>Runs every job of examples/gallery, redraws docs/figures, and prints the numbers that docs/gallery.md quotes.</summary>
internal sealed class Gallery : Benchmark
{
    public override string Name => "gallery";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run() =>
        from type in typeof(Chapter).Assembly.GetTypes()
        where type.IsSubclassOf(typeof(Chapter))
        orderby type.Name
        from figure in ((Chapter)Activator.CreateInstance(type)!).Run()
        select figure;
}
