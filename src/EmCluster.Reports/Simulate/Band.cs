using EmCluster.Reports.Plots;
using EmCluster.Surveys;
using static EmCluster.Reports.Pages.Numbers;

namespace EmCluster.Reports.Simulate;

/// <summary>How a survey's frequencies are told: as periods if none is above 1 Hz, as those who work there do.</summary>
internal sealed class Band(Survey survey)
{
    private readonly (double Least, double Most) hertz = (survey.Frequencies.Min(), survey.Frequencies.Max());

    public bool IsInPeriods => hertz is { Least: < 1, Most: <= 1 };

    public Scale Scale => Scale.Log(IsInPeriods ? "Period (s)" : "Frequency (Hz)");

    /// <summary>The number of frequencies, and their range.</summary>
    public (string Label, string Value) KeyFigure => IsInPeriods
        ? (Count(survey.Frequencies.Length, "period"), $"{SheetFigures.Range(At(hertz.Most), At(hertz.Least))} s")
        : (Count(survey.Frequencies.Length, "frequency", "frequencies"), $"{SheetFigures.Range(hertz.Least, hertz.Most)} Hz");

    /// <summary>A frequency's place on <see cref="Scale"/>.</summary>
    public double At(double frequency) => IsInPeriods ? 1 / frequency : frequency;

    public string Text(double frequency) => $"{Short(At(frequency))}\u00A0{(IsInPeriods ? "s" : "Hz")}";
}
