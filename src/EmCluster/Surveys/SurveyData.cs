using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>What a set of data files holds.</summary>
public sealed record SurveyData
{
    internal SurveyData()
    {
    }

    /// <summary>The stations, in the order of the files. No two have the same line and name.</summary>
    public ImmutableArray<Station> Stations { get; internal init; } = [];

    /// <summary>
    /// The transmitters that the files place, in the stations' coordinates. One that is off the ground has its depth below it for z.
    /// </summary>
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

    /// <summary>For a file of one station, the names that its other keys would give; null for a file of several.</summary>
    internal ImmutableArray<string>? OtherNames { get; init; }

    /// <summary>The azimuth of the strike, if the files are of two-dimensional programs and agree on one.</summary>
    internal double? Strike { get; init; }

    /// <summary>Points of the ground, in order along a profile, if a file lists them.</summary>
    internal ImmutableArray<Point> Ground { get; init; } = [];
}
