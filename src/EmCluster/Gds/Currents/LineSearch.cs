namespace EmCluster.Gds;

/// <summary>Chooses how many line currents the data call for: lines are dropped and split while χ² + parameters·ln(data) falls.</summary>
internal sealed class LineSearch(Observations data, CurrentRegion region, bool withUniform)
{
    private const double Rough = 0.05, Fine = 1e-5;

    private readonly LineFit fit = new(data, region, withUniform);

    private int ParametersPerLine => data.IsReal ? 3 : 4;

    private int MostLines => Math.Min(LineFit.MostLines, data.Count / ParametersPerLine - (withUniform ? 1 : 0));

    /// <summary>The lines with their errors, largest first; none if there is no peak to start from.</summary>
    public static LineModel Refine(Observations data, CurrentRegion region, CurrentPeak[] peaks)
    {
        var search = new LineSearch(data, region, withUniform: false);
        var best = search.From([.. peaks.Select(peak => new LineCurrent(peak.X, peak.Z, peak.Current, 0, 0))]);

        // A current induces others in its host, a skin depth wide, which add a uniform Bx of another phase. A few per cent of that
        // would split one conductor in two.
        if (!data.IsReal && data.Sensing.SeesUniformField && best.Lines.Length > 1)
        {
            var other = new LineSearch(data, region, withUniform: true);
            var rival = other.From(best.Lines);
            (search, best) = other.Score(rival) < search.Score(best) ? (other, rival) : (search, best);
        }

        return search.Polished(best);
    }

    private static IEnumerable<LineCurrent[]> Dropped(LineCurrent[] lines) =>
        Enumerable.Range(0, lines.Length > 1 ? lines.Length : 0).Select(k => (LineCurrent[])[.. lines[..k], .. lines[(k + 1)..]]);

    /// <summary>Each line as two side by side, and as one above another.</summary>
    private static IEnumerable<LineCurrent[]> Split(LineCurrent[] lines)
    {
        foreach (var (k, line) in lines.Index())
        {
            LineCurrent[] others = [.. lines[..k], .. lines[(k + 1)..]];
            yield return [.. others, line with { X = line.X - 0.4 * line.Z }, line with { X = line.X + 0.4 * line.Z }];
            yield return [.. others, line with { Z = 0.6 * line.Z }, line with { Z = 1.6 * line.Z }];
        }
    }

    /// <summary>The uniform field is charged as a whole line, so that it takes the place of one only where it fits better.</summary>
    private double Score(LineModel model) => model.Lines.Length == 0 || !model.IsInPhase ? double.PositiveInfinity
        : model.ChiSquared + (model.Lines.Length + (withUniform ? 1 : 0)) * ParametersPerLine * Math.Log(data.Count);

    private LineModel From(LineCurrent[] start)
    {
        var best = fit.Fit([.. start.Take(MostLines)], Rough);
        for (var round = 0; round < 12; round++)
        {
            var isRefused = double.IsInfinity(Score(best));
            var starts = Dropped(best.Lines).Concat(isRefused || best.Lines.Length == MostLines ? [] : Split(best.Lines));
            var rival = starts.Select(lines => fit.Fit(lines, Rough)).MinBy(model => (Score(model), model.ChiSquared));
            if (rival is null || !(isRefused || Score(rival) < Score(best)))
            {
                break;
            }

            best = rival;
        }

        return best;
    }

    private LineModel Polished(LineModel rough)
    {
        var best = fit.Fit(rough.Lines, Fine) is var fine && Score(fine) <= Score(rough) ? fine : rough;

        // Errors are widened if the fit is worse than the data's own allow.
        var widening = Math.Max(1, best.ChiSquared / Math.Max(1, data.Count - ParametersPerLine * best.Lines.Length));
        return double.IsInfinity(Score(best)) ? new([], double.NaN)
            : best with { Lines = [.. fit.WithErrors(best.Lines, widening).OrderByDescending(line => line.Current.Magnitude)] };
    }
}
