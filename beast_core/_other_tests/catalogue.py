"""The other tests, by the name that their row has."""

from beast_core._other_tests import (
    beret,
    cells,
    correlations,
    designs,
    distances,
    fisher_scanning,
    groups,
    mint,
    multifit,
    signed_rank,
)

OTHER_TESTS = {
    "pearson": correlations.PEARSON,
    "spearman": correlations.SPEARMAN,
    "spearman_by_design": designs.SPEARMAN_BY_DESIGN,
    "chatterjee": correlations.CHATTERJEE,
    "f_test": correlations.F_TEST,
    "kolmogorov_smirnov": correlations.KOLMOGOROV_SMIRNOV,
    "wilcoxon": signed_rank.WILCOXON,
    "shapiro_wilk": designs.SHAPIRO_WILK,
    "anderson_darling_fit": designs.ANDERSON_DARLING,
    "mann_whitney": groups.MANN_WHITNEY,
    "kruskal_wallis": groups.KRUSKAL_WALLIS,
    "anderson_darling": groups.ANDERSON_DARLING,
    "fisher_exact": cells.FISHER_EXACT,
    "chi_square": cells.CHI_SQUARE,
    "usp": cells.USP,
    "max_bet": cells.MAX_BET,
    "distance_correlation": distances.DISTANCE_CORRELATION,
    "mutual_information": distances.MUTUAL_INFORMATION,
    "mint": mint.MINT,
    "fisher_scanning": fisher_scanning.FISHER_SCANNING,
    "multifit": multifit.MULTIFIT,
    "beret": beret.BERET,
}
