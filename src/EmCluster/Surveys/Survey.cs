using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>What is transmitted, where it is read, and at which frequencies.</summary>
public sealed record Survey
{
    /// <summary>Creates the survey. <paramref name="receivers"/> serve each source that has none of its own.</summary>
    public Survey(IEnumerable<Source> sources, IEnumerable<Receiver> receivers, IEnumerable<double> frequencies)
    {
        (Sources, Receivers) = ([.. sources], [.. receivers]);
        Frequencies = [.. frequencies.Select(frequency => Require.PositiveFinite(frequency))];
        Require.That(Sources.Length > 0, nameof(sources), "There must be at least one source.");
        Require.That(Sources.All(source => !ReceiversOf(source).IsEmpty), nameof(receivers), "Every source needs a receiver.");
        Require.That(Frequencies.Length > 0, nameof(frequencies), "There must be at least one frequency.");
    }

    /// <summary>The sources.</summary>
    public ImmutableArray<Source> Sources { get; }

    /// <summary>The receivers of every source that has none of its own.</summary>
    public ImmutableArray<Receiver> Receivers { get; }

    /// <summary>The frequencies, in Hz.</summary>
    public ImmutableArray<double> Frequencies { get; }

    /// <summary>The receivers that read a source.</summary>
    public ImmutableArray<Receiver> ReceiversOf(Source source) => source.Receivers ?? Receivers;
}

/// <summary>One source read at one receiver.</summary>
internal readonly record struct Reading(Source Source, Receiver Receiver);
