using System.Collections.Immutable;

namespace EmCluster.Surveys;

/// <summary>What a set of data files holds.</summary>
public sealed record SurveyData
{
    internal SurveyData()
    {
    }

    /// <summary>The stations, in the order of the files. No two have the same line and name.</summary>
    public ImmutableArray<Station> Stations { get; internal init; } = [];

    /// <summary>The transmitters that the files place, on the ground and in the stations' coordinates.</summary>
    public ImmutableArray<Source> Sources { get; internal init; } = [];

    /// <summary>The zone into which latitudes and longitudes were projected; null if none were.</summary>
    public UtmZone? Zone { get; internal init; }

    /// <summary>What was passed over or assumed, as sentences for the user.</summary>
    public ImmutableArray<string> Notes { get; internal init; } = [];

    /// <summary>What looks wrong in the data, as sentences for the user.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    /// <summary>The fault of each file that could not be read, when others could.</summary>
    public ImmutableArray<InputException> Unreadable { get; internal init; } = [];

    /// <summary>The rows of field tables.</summary>
    internal ImmutableArray<MeasuredField> Fields { get; init; } = [];
}
