using System.Collections.Immutable;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Readings that belong in one figure, by the indices of their sources and receivers.</summary>
internal sealed record SurveyLine(string? Name, List<(int Source, int Receiver)> Stations);

/// <summary>Finds the lines in a survey, and chooses those that a report shows.</summary>
internal static class SurveyLines
{
    private const int MostLines = 4;
    private const int MostStations = 101;
    private const int CellsAcross = 40;

    /// <summary>A line for each of the first few sources, a row of moving ones counting as one; more if there are few sources.</summary>
    public static IEnumerable<SurveyLine> Choose(Survey survey)
    {
        var rows = Rows(survey).Take(MostLines).ToList();
        return rows.SelectMany(row => row.Count > 1
            ? [new(survey.Sources[row[0]].Receivers!.Value[0].Line, Thin(row, MostStations).ConvertAll(source => (source, 0)))]
            : LinesOf(row[0], survey.ReceiversOf(survey.Sources[row[0]]), most: rows.Count == 1 ? 2 : 1));
    }

    /// <summary>One of the first source's receivers in each cell of the map; null unless they spread in two directions.</summary>
    public static SurveyLine? Cover(Survey survey)
    {
        var receivers = survey.ReceiversOf(survey.Sources[0]);
        var (west, east) = (receivers.Min(receiver => receiver.Location.Y), receivers.Max(receiver => receiver.Location.Y));
        var (south, north) = (receivers.Min(receiver => receiver.Location.X), receivers.Max(receiver => receiver.Location.X));
        var cell = Math.Max(Math.Max(east - west, north - south) / CellsAcross, 1e-3);
        var chosen = Enumerable.Range(0, receivers.Length)
            .DistinctBy(
                i => (int)((receivers[i].Location.X - south) / cell) * 2 * CellsAcross + (int)((receivers[i].Location.Y - west) / cell))
            .ToList();
        var places = chosen.ConvertAll(i => receivers[i].Location.OnFlatEarth with { Z = 0 });
        var end = places.MaxBy(place => (place - places[0]).Length);
        var start = places.MaxBy(place => (place - end).Length);
        return places.Count >= 12 && places.Exists(place => place.DistanceToSegment(start, end) > 0.15 * (end - start).Length)
            ? new(null, chosen.ConvertAll(i => (0, i)))
            : null;
    }

    /// <summary>At most so many of the items, evenly spread, with the first and the last.</summary>
    public static List<T> Thin<T>(IReadOnlyList<T> items, int most) => items.Count <= most ? [.. items]
        : [.. Enumerable.Range(0, most).Select(i => items[(int)Math.Round(i * (items.Count - 1.0) / (most - 1))])];

    /// <summary>Sources in a row: alike, one after another, and each with its first receiver at the same offset.</summary>
    private static IEnumerable<List<int>> Rows(Survey survey)
    {
        for (var first = 0; first < survey.Sources.Length;)
        {
            var row = Enumerable.Range(first, survey.Sources.Length - first)
                .TakeWhile(i => i == first || IsMoved(survey.Sources[i - 1], survey.Sources[i])).ToList();
            yield return row;
            first += row.Count;
        }
    }

    private static bool IsMoved(Source a, Source b) =>
        a.GetType() == b.GetType() && Layout(a) is var (placeA, offsetA, axisA) && Layout(b) is var (placeB, offsetB, axisB)
        && placeA != placeB && (offsetA - offsetB).Length < 0.01 * offsetA.Length + 1e-6 && axisA == axisB;

    private static (Point Place, Point Offset, Point Axis)? Layout(Source source) =>
        source.Receivers is [var receiver, ..] && ((source as Dipole)?.Location ?? (source as Cable)?.Points[0]) is { } place
            ? (
                place.OnFlatEarth with { Z = 0 },
                receiver.Location.OnFlatEarth - place.OnFlatEarth,
                (source as Dipole)?.MomentVector ?? default)
            : null;

    private static IEnumerable<SurveyLine> LinesOf(int source, ImmutableArray<Receiver> receivers, int most)
    {
        var runs = Runs(receivers).ToList();
        var longest = runs.Max(run => run.Count);
        var good = longest < 3 && receivers.Length > 2 ? [(0, receivers.Length)] : runs.FindAll(run => 2 * run.Count >= longest);

        // The middle of many lines says more than their edge.
        var chosen = good.Count <= most ? good : [good[good.Count / 2]];
        return chosen.Select(run => new SurveyLine(
            receivers[run.First].Line,
            Thin(Enumerable.Range(run.First, run.Count).ToList(), MostStations).ConvertAll(receiver => (source, receiver))));
    }

    /// <summary>Stretches of the list that keep to one line's name or, without one, do not turn sharply.</summary>
    private static IEnumerable<(int First, int Count)> Runs(ImmutableArray<Receiver> receivers)
    {
        var first = 0;
        for (var i = 1; i <= receivers.Length; i++)
        {
            if (i == receivers.Length || receivers[i].Line != receivers[first].Line
                || (receivers[i].Line is null && i - first >= 2 && Turns(i)))
            {
                yield return (first, i - first);
                first = i;
            }
        }

        bool Turns(int i)
        {
            var (a, b, c) =
                (receivers[i - 2].Location.OnFlatEarth, receivers[i - 1].Location.OnFlatEarth, receivers[i].Location.OnFlatEarth);
            return (b - a).Dot(c - b) < 0.7 * (b - a).Length * (c - b).Length;
        }
    }
}
