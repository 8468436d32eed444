using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>What the coupling of a pair of probes adds, lane by lane, to a component of the fields, which count six to a reading.</summary>
internal readonly record struct Link(int Component, int Pair, int Source, int Reader, ComplexVector Weights);

/// <summary>The links that one factorisation serves.</summary>
/// <param name="Kinds">
/// The unknowns that they need. At k = 0 the two polarizations part, and two small systems cost far less than one.
/// </param>
/// <param name="Pairs">Their probes.</param>
/// <param name="Links">The links, those of one component together.</param>
internal sealed record Batch(Unknown Kinds, ProbePairs Pairs, List<Link> Links);

/// <summary>The antennas of a survey's sources and of the components that are wanted, and how a block of wavenumbers links them.</summary>
internal sealed class Wiring
{
    /// <summary>Past this, readings wait for another factorisation, which by then costs less than they do.</summary>
    private const int MostLinks = 200_000;

    private readonly SurveyLayout layout;
    private readonly double[] broadenings;
    private readonly AntennaPart[][] sends;
    private readonly AntennaPart[][] reads;

    public Wiring(Domain domain, Antennas antennas, Func<int, bool> isWanted)
    {
        layout = domain.Layout;
        broadenings = domain.Broadenings();
        var sources = new Dictionary<Source, AntennaPart[]>(ReferenceEqualityComparer.Instance);
        var receivers = new Dictionary<(Receiver, double Offset, int Component), AntennaPart[]>();
        AntennaPart[] PartsOf(Source source) => CollectionsMarshal.GetValueRefOrAddDefault(sources, source, out _) ??= antennas.Of(source);
        sends = Array.ConvertAll(layout.Readings, reading => PartsOf(reading.Source));
        reads = new AntennaPart[6 * sends.Length][];
        for (var component = 0; component < reads.Length; component++)
        {
            // A point reads every source alike; only a wire's quadrature depends on the offset, and only on a short one.
            var receiver = layout.Readings[component / 6].Receiver;
            var offset = Math.Min(layout.Offsets[component / 6], 4 * receiver.Length);
            reads[component] = !isWanted(component)
                ? []
                : CollectionsMarshal.GetValueRefOrAddDefault(receivers, (receiver, offset, component % 6), out _)
                    ??= antennas.Of(receiver, offset, component % 6);
        }
    }

    /// <summary>A block's links, in batches of at most about some probes.</summary>
    /// <param name="transform">The block's weights; null for endless sources.</param>
    /// <param name="airImpedivity">iωμ₀; a source's E is minus that times its solution.</param>
    /// <param name="mostProbes">The limit.</param>
    public IEnumerable<Batch> Batches(StrikeTransform? transform, ComplexVector airImpedivity, int mostProbes)
    {
        Unknown[] systems = transform is null ? [Unknown.U, Unknown.Phi | Unknown.A] : [Unknown.U | Unknown.Phi | Unknown.A];
        foreach (var kinds in systems)
        {
            for (var next = 0; next < sends.Length;)
            {
                var batch = new Batch(kinds, new(), []);
                for (; next < sends.Length && batch.Pairs.Probes.Count < mostProbes && batch.Links.Count < MostLinks; next++)
                {
                    var matters = transform?.Matters(layout.Offsets[next] / broadenings[next]) ?? true;
                    for (var component = 6 * next; component < 6 * next + 6 && matters; component++)
                    {
                        AddLinks(batch, component, transform, component % 6 < 3 ? -airImpedivity : ComplexVector.One);
                    }
                }

                if (batch.Links.Count > 0)
                {
                    yield return batch;
                }
            }
        }
    }

    private void AddLinks(Batch batch, int component, StrikeTransform? transform, ComplexVector factor)
    {
        var first = batch.Links.Count;
        var isOdd = batch.Kinds == Unknown.U;
        foreach (var receiver in reads[component])
        {
            foreach (var source in sends[component / 6])
            {
                var weights = transform?.Weights(source, receiver, layout.Offsets[component / 6], broadenings[component / 6])
                    ?? (source.Probe.IsOdd == isOdd && receiver.Probe.IsOdd == isOdd ? Vector512<double>.One : default);
                if (weights == Vector512<double>.Zero)
                {
                    continue;
                }

                var (sender, reader) = (batch.Pairs.Add(source.Probe), batch.Pairs.Add(receiver.Probe));
                var lanes = factor * (source.Weight * receiver.Weight) * weights;
                Gather(batch.Links, first, new(component, batch.Pairs.Pair(sender, reader), sender, reader, lanes));
            }
        }
    }

    /// <summary>The parts of a wire along the strike differ only in their y and share a probe, so their links add up.</summary>
    private static void Gather(List<Link> links, int first, in Link link)
    {
        // Those of one wire follow each other closely.
        const int LookBack = 8;
        for (var i = links.Count - 1; i >= Math.Max(first, links.Count - LookBack); i--)
        {
            if (CollectionsMarshal.AsSpan(links)[i].Pair == link.Pair)
            {
                links[i] = link with { Weights = links[i].Weights + link.Weights };
                return;
            }
        }

        links.Add(link);
    }
}
