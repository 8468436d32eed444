using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;

namespace EmCluster.Gds;

/// <summary>What is taken as the normal field.</summary>
internal enum NormalField
{
    /// <summary>None: each station's z is related to its own x and y, which gives the tipper.</summary>
    None,

    /// <summary>The field at the first station, the reference.</summary>
    Reference,

    /// <summary>A plane fitted across all the stations. The inputs are its values at their centre.</summary>
    Array,
}

/// <summary>The sense in which induction arrows are drawn.</summary>
internal enum ArrowConvention
{
    /// <summary>Both arrows reversed, so that the real one points towards conductors.</summary>
    Parkinson,

    /// <summary>The transfer function itself; the real arrow points away from conductors.</summary>
    Wiese,
}

/// <summary>One element of the induction tensor. Components are numbered 0, 1, 2 for x, y, z.</summary>
/// <param name="Output">The component of the anomalous field.</param>
/// <param name="Input">The component of the normal field.</param>
/// <param name="Value">Their ratio, under the time factor exp(+iωt).</param>
/// <param name="Error">One standard deviation of each part.</param>
/// <param name="Coherence">The share of the output's power that all the inputs together explain.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct TransferElement(int Output, int Input, Complex Value, double Error, double Coherence);

/// <summary>What one station's record gives at one period.</summary>
/// <param name="Station">The station's name.</param>
/// <param name="Period">In s.</param>
/// <param name="Windows">How many windows of the record were whole.</param>
/// <param name="Elements">Empty if there are fewer than 8 windows, or the inputs do not vary independently.</param>
/// <param name="Polarization">Of the anomalous field, or with no normal field of the whole; null with fewer than 16 windows.</param>
internal sealed record TransferFunction(
    string Station, double Period, int Windows, ImmutableArray<TransferElement> Elements, Polarization? Polarization)
{
    /// <summary>The induction arrow, northwards and eastwards: the real parts are the real arrow, and so for the imaginary.</summary>
    /// <exception cref="InvalidOperationException">There is no estimate.</exception>
    public (Complex North, Complex East) Arrow(ArrowConvention convention)
    {
        var sign = convention == ArrowConvention.Parkinson ? -1 : 1;
        Complex Along(int input) => sign * Elements.First(element => element.Output == 2 && element.Input == input).Value;
        return (Along(0), Along(1));
    }
}

/// <summary>What an array gives at one period.</summary>
/// <param name="Period">In s.</param>
/// <param name="Stations">Each station but the reference, in the order given.</param>
/// <param name="ScaleLength">The source's horizontal wavelength, in m; NaN unless a sloping plane was fitted across the array.</param>
internal sealed record ArrayResponse(double Period, ImmutableArray<TransferFunction> Stations, double ScaleLength);
