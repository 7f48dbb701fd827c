using SkiaSharp;

namespace SwaGp.Cli.Figures;

/// <summary>The lettering of figures. With no font, figures use the <see cref="StrokeFont"/>.</summary>
internal sealed record Typefaces(SKTypeface? Regular, SKTypeface? Bold)
{
    private static readonly string[] Preferred =
    [
        "Inter",
        "Segoe UI",
        "Helvetica Neue",
        "Roboto",
        "Noto Sans",
        "Open Sans",
        "Liberation Sans",
        "Arial",
        "DejaVu Sans",
    ];

    /// <summary>The best sans-serif font of this machine, else any that has Latin letters.</summary>
    public static Typefaces Installed { get; } = From(SKFontManager.Default);

    private static Typefaces From(SKFontManager fonts)
    {
        var families = fonts.FontFamilies.Where(family => !string.IsNullOrEmpty(family)).Order(StringComparer.Ordinal).ToList();
        foreach (var family in Preferred.Intersect(families).Concat(families.OrderBy(family => !family.Contains("Sans"))))
        {
            if (fonts.MatchFamily(family, SKFontStyle.Normal) is { } regular && regular.ContainsGlyphs("Gust 0"))
            {
                return new(regular, fonts.MatchFamily(family, SKFontStyle.Bold) ?? regular);
            }
        }

        return new(null, null);
    }
}
