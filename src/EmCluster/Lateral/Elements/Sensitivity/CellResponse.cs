using System.Numerics;
using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Sensitivity;

/// <summary>Some components of a survey's fields for any resistivities of an earth's cells, on one mesh. Thread-safe.</summary>
/// <param name="earth">The earth, which fixes the mesh.</param>
/// <param name="readings">Those of finite sources, or of endless ones.</param>
/// <param name="frequencies">One; for endless sources, up to eight.</param>
/// <param name="digits">Those of the resolution.</param>
/// <param name="components">Those that are wanted, in the strike's axes and counted six to a reading.</param>
internal sealed class CellResponse(EarthModel earth, Reading[] readings, double[] frequencies, int digits, IEnumerable<int> components)
{
    private readonly AdjointFields fields = new(earth, readings, frequencies, new(digits), components);

    public int Blocks => fields.Blocks;

    public int Rows => fields.Rows;

    public int RowOf(int component) => fields.RowOf(component);

    /// <summary>
    /// For each frequency and row, a block's share of the field and, if asked for, of its derivative by each cell's ln ρ.
    /// </summary>
    public Complex[] Share(int block, double[] resistivities, bool differentiate, CancellationToken cancel)
    {
        var section = fields.Domain.Section;
        Medium[] MediaAt(double frequency)
        {
            var media = section.MediaAt(frequency);
            for (var cell = 0; cell < resistivities.Length; cell++)
            {
                media[section.FirstCell + cell] = Medium.Of(new(resistivities[cell]), Math.Tau * frequency, earth.DisplacementCurrents);
            }

            return media;
        }

        var cells = new Parameters(earth.Cells.Length, region => region < section.FirstBlock ? region - section.FirstCell : -1);
        return fields.Share(block, Array.ConvertAll(frequencies, MediaAt), differentiate ? cells : null, cancel);
    }
}
