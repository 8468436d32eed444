using System.Numerics;
using EmCluster.Jobs.Simulate;
using EmCluster.Layered;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using EmCluster.Surveys;
using OxyPlot;

namespace EmCluster.Reports.Simulate;

/// <summary>A line's sounding curves, pseudosections and anomaly profiles, for one scalar ratio or two elements of a tensor.</summary>
internal sealed class SoundingFigures(Traverse line, LineSounding[] soundings)
{
    private const string RhoTitle = "Apparent resistivity (Ω·m)";

    // The half-space costs about a millisecond for each station and point of a wire.
    private const int MostWirePoints = 1000;

    private static readonly Scale PhaseScale = new("Phase (°)") { LeastSpan = 10 };

    private static readonly (string Name, OxyColor Colour)[] Zones =
    [
        ("Near field", OxyColor.FromUInt32(0xFFE8896B)),
        ("Transition", OxyColor.FromUInt32(0xFFF5DF9B)),
        ("Far field", OxyColor.FromUInt32(0xFF8CC3DD)),
    ];

    private LineSounding First => soundings[0];

    public void AddTo(Page page)
    {
        if (!First.Cells.Any(at => Complex.IsFinite(First.Total(at.Station, at.Frequency))))
        {
            return;
        }

        if (First.Cells.Select(at => First.Zone(at.Station, at.Frequency)).OfType<SourceZone>().ToList() is { Count: > 0 } zones)
        {
            page.Paragraph(DescribeZones(zones));
        }

        if (line.Frequencies.Count < 3)
        {
            page.Figures(soundings.SelectMany(Profiles));
        }
        else
        {
            foreach (var station in StationsToShow())
            {
                page.Figures(Resistivities(station), Phases(station));
            }

            page.Figures(Pseudosections());
        }

        page.Figures(line.Earth.IsFlat ? [] : soundings.SelectMany(Anomalies));
    }

    private string DescribeZones(List<SourceZone> zones)
    {
        var farFrom = Enumerable.Range(0, line.Frequencies.Count).Reverse()
            .TakeWhile(j => line.Stations.All(i => First.Zone(i, j) is null or SourceZone.Far)).LastOrDefault(-1);
        return $"Of the {First.Name} readings here, {Share(SourceZone.Far)} are in the far field, "
            + $"{Share(SourceZone.Transition)} in the transition "
            + $"and {Share(SourceZone.Near)} in the near field. " + farFrom switch
            {
                < 0 => "At no frequency can every station be read as if the source were a plane wave.",
                0 => "The source can be taken for a plane wave throughout.",
                _ => $"From {line.Band.Text(line.Frequencies[farFrom])} {(line.Band.IsInPeriods ? "down" : "up")}, "
                    + "every station can take the source for a plane wave.",
            };

        string Share(SourceZone zone) => $"{100.0 * zones.Count(other => other == zone) / zones.Count:0} %";
    }

    /// <summary>The station with the largest anomaly or, on a flat earth, those nearest to the source and farthest from it.</summary>
    private IEnumerable<int> StationsToShow()
    {
        var usable = line.Stations.Where(i => line.Frequencies.Where((_, j) => Complex.IsFinite(First.Total(i, j))).Any()).ToList();
        if (!line.Earth.IsFlat)
        {
            return [usable.MaxBy(i => soundings.Sum(of => Anomaly(of, i)))];
        }

        var (nearest, farthest) = (usable.MinBy(Offset), usable.MaxBy(Offset));
        return Offset(farthest) > 1.5 * Offset(nearest) ? [nearest, farthest] : [usable[usable.Count / 2]];

        double Anomaly(LineSounding of, int i) =>
            line.Frequencies.Select((_, j) => (of.Total(i, j) / of.Flat(i, j) - 1).Magnitude).Where(double.IsFinite).Sum();

        double Offset(int i) => HalfSpace.Distance(line.Readings[i].Source, line.Readings[i].Receiver.Location.OnFlatEarth);
    }

    private Plot Resistivities(int station)
    {
        var plot = new Plot(
            $"Apparent resistivity at {Describe(station)}.", line.Band.Scale, Scale.Log(RhoTitle) with { LeastSpan = 0.5 });
        return Curves(plot, station, "Cagniard, ", (z, j) => ApparentResistivity.Cagniard(z, line.Frequencies[j]))
            .Line(
                "Half-space, true source", line.Spectrum(j => First.WithSource(station, j)), Pen.Of(2) with { Mark = MarkerType.Diamond });
    }

    private Plot Phases(int station) =>
        Curves(
            new($"Impedance phase at {Describe(station)}.", line.Band.Scale, PhaseScale),
            station,
            "",
            (z, _) => Impedances.Phase(z));

    private Plot Curves(Plot plot, int station, string prefix, Func<Complex, int, double> value)
    {
        plot.Line("Plane wave, flat layers", line.Spectrum(j => value(First.OfPlaneWave(station, j), j)), Pen.Grey with { Width = 2.6 });
        if (!line.Earth.IsFlat && line.Source is not PlaneWave)
        {
            plot.Line("Flat layers", line.Spectrum(j => value(First.Flat(station, j), j)), Pen.Of(0).Dashed());
        }

        foreach (var (index, sounding) in soundings.Index())
        {
            var pen = Pen.Of(index) with { Mark = MarkerType.Circle, Size = 2.6, IsHollow = index > 0 };
            plot.Line(prefix + sounding.Name, line.Spectrum(j => value(sounding.Total(station, j), j)), pen);
        }

        return plot;
    }

    private string Describe(int station) => $"{line.Readings[station].Receiver.Name} (x = {Numbers.Short(line.Places[station].X, 7)} m, "
        + $"y = {Numbers.Short(line.Places[station].Y, 7)} m"
        + (line.Readings[station].Receiver.Location.Z is { } z ? $", z = {Numbers.Short(z, 7)} m)" : ")")
        + (line.Earth.IsFlat || line.Count == 1 ? "" : ", where the anomaly is largest");

    private IEnumerable<Plot?> Pseudosections()
    {
        // Every station of a flat earth has the same plane-wave sounding.
        if (line.Earth.IsFlat && line.Source is PlaneWave)
        {
            yield break;
        }

        var resistivity = ColourScale.Resistivity(RhoTitle).Fitted(Values(of => of.Cagniard));
        var phase = ColourScale.Sequential(PhaseScale).Fitted(Values(of => (i, j) => Impedances.Phase(of.Total(i, j))));
        foreach (var of in soundings)
        {
            yield return line.Pseudosection($"Pseudosection of Cagniard's resistivity, from {of.Name}.", resistivity, of.Cagniard);
            yield return line.Pseudosection($"Pseudosection of the phase of {of.Name}.", phase, (i, j) => Impedances.Phase(of.Total(i, j)));
        }

        if (line.Count * ((line.Source as Cable)?.Points.Length ?? 1) <= MostWirePoints)
        {
            yield return line.Pseudosection(
                "The resistivity of the half-space that gives the same |Z| with the true source. It is blank where no single one does.",
                ColourScale.Resistivity(RhoTitle),
                First.WithSource);
        }

        yield return line.Pseudosection(
            "Near field: within one skin depth of the source. "
                + "Far field: beyond three, with the flat layers' impedance within 5 % of a plane wave's.",
            ColourScale.Categories(Zones),
            (i, j) => (int?)First.Zone(i, j) ?? double.NaN);
    }

    /// <summary>The values less the outermost fiftieth at each end, so that a null does not take all the colours.</summary>
    private List<double> Values(Func<LineSounding, Func<int, int, double>> value)
    {
        var all = soundings.SelectMany(of => of.Cells.Select(at => value(of)(at.Station, at.Frequency)))
            .Where(double.IsFinite).Order().ToList();
        return line.Source is PlaneWave ? all : all[(all.Count / 50)..^(all.Count / 50)];
    }

    private Plot?[] Profiles(LineSounding of) =>
    [
        line.Profile($"Cagniard's resistivity, from {of.Name}.", Scale.Log(RhoTitle) with { LeastSpan = 0.3 }, of.Cagniard),
        line.Profile($"The phase of {of.Name}.", PhaseScale, (i, j) => Impedances.Phase(of.Total(i, j))),
    ];

    private Plot?[] Anomalies(LineSounding of)
    {
        var (rho, phase) = ($"Anomaly in the apparent resistivity from {of.Name}", $"Anomaly in the phase of {of.Name}");
        var rhoScale = new Scale("Change in resistivity (%)") { LeastSpan = 0.1 };
        var phaseScale = new Scale("Change in phase (°)") { LeastSpan = 0.03 };
        return
        [
            line.Profile($"{rho}, against the flat layers.", rhoScale, RhoChange),
            line.Profile($"{phase}, against the flat layers.", phaseScale, PhaseChange),
            line.Pseudosection($"{rho}, at every frequency.", ColourScale.Diverging(rhoScale), RhoChange),
            line.Pseudosection($"{phase}, at every frequency.", ColourScale.Diverging(phaseScale), PhaseChange),
        ];

        double RhoChange(int i, int j) => 100 * (Math.Pow((of.Total(i, j) / of.Flat(i, j)).Magnitude, 2) - 1);

        double PhaseChange(int i, int j) => Impedances.Phase(of.Total(i, j) / of.Flat(i, j));
    }
}
